"""The limits of `src/base/limits.ts` that apply to filling a prompt."""

# Characters between one pair of braces.
EXPRESSION = 5_000
# Characters and list items that Liquid may make for one message, loop ranges included.
LIQUID_OUTPUT = 10_000_000
# For all the messages of one request.
LIQUID_SECONDS = 3
# Characters in one rendered request.
OUTPUT = 50_000_000
