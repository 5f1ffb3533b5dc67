import { expect, test } from "vitest";
import type { JsonObject } from "../../../src/base/json.js";
import { placeEdits, rowOf } from "../../../src/core/suite/case-edits.js";
import {
  caseName,
  cellFromText,
  cellIn,
  columnsOf,
  withCell,
  withExpectedTyped,
} from "../../../src/core/suite/cells.js";

test.each([
  ["no rows", [], ["ticket", "expected.queue"], ["ticket", "expected.queue"]],
  [
    "another spelling",
    [{ Expected: "a", "Customer Name": "b" }],
    ["customer_name", "expected"],
    ["Customer Name", "Expected"],
  ],
  ["an input by its fields", [{ "user.name": "a", _name: "b" }], ["user", "plan"], ["user.name", "plan"]],
  [
    "an expected map",
    [{ expected: { queue: "a" } }],
    ["expected.queue", "expected.urgent"],
    ["expected.queue", "expected.urgent"],
  ],
  ["a whole expected text", [{ expected: "{}" }], ["expected.queue"], ["expected"]],
])("the columns of a table with %s", (_, rows, wanted, columns) => {
  expect(columnsOf(rows, wanted)).toEqual(columns);
});

test.each([
  [{ Ticket: "a" }, "ticket", "b", { Ticket: "b" }],
  [{ expected: { queue: "a", n: 1 } }, "expected.queue", "b", { expected: { queue: "b", n: 1 } }],
  [{ "expected.queue": "a" }, "expected.urgent", "b", { "expected.queue": "a", "expected.urgent": "b" }],
  [{ a: "1", expected: { queue: "a" } }, "expected.queue", undefined, { a: "1" }],
])("a cell of %j is set where the row keeps it", (row, column, cell, changed) => {
  expect(withCell(row, column, cell)).toEqual(changed);
  expect(cellIn(changed, column)).toBe(cell);
});

test("typed text is data only in a cell that held data, and a number keeps its spelling", () => {
  expect(["12", "[1]", "1.10", "[1", ""].map((text) => cellFromText(text, true))).toEqual([
    12,
    [1],
    "1.10",
    "[1",
    undefined,
  ]);
  expect(cellFromText("12", false)).toBe("12");
  expect([{ _Name: " late " }, { _name: "" }].map(caseName)).toEqual(["late", "case 2"]);
});

test("an edit finds its row among equal ones, and after others have moved it", () => {
  const [a, b, c] = [{ t: "a" }, { t: "b" }, { t: "c" }];
  expect(placeEdits([a, b, a], [{ before: a, after: c, at: 2 }]).map(rowOf)).toEqual([a, b, c]);
  expect(placeEdits([b, a], [{ before: a, at: 0 }]).map(rowOf)).toEqual([b, undefined]);
  expect(placeEdits([a], [{ before: a }, { before: a, after: c }]).at(-1)).toMatchObject({
    isOvertaken: true,
  });
});

test("what is expected of a JSON answer means the same as in a table", () => {
  const shape = { isJson: true, schema: { properties: { zip: { type: "string" }, n: { type: "integer" } } } };
  const typed = (row: JsonObject, before = {}) => withExpectedTyped(row, before, shape);
  const whole = { expected: '{"zip": "1"}' };
  expect(typed(whole)).toEqual({ expected: { zip: "1" } });
  expect(typed(whole, whole)).toEqual(whole);
  expect(withExpectedTyped(whole, {}, { isJson: false, schema: {} })).toEqual(whole);
  expect(typed({ id: "7", "expected.Zip": "10", "expected.n": "10", "expected.free": "[1]" })).toEqual({
    id: "7",
    "expected.Zip": "10",
    "expected.n": 10,
    "expected.free": [1],
  });
});
