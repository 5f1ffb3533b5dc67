import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { JsonObject } from "../../../base/json.js";
import { listOf } from "../../../base/text.js";
import type { Input, Prompt } from "../../../core/prompt/types.js";
import { compile } from "../../../core/template/compile.js";
import { Button } from "../../parts/button.js";
import { Faults } from "../../parts/fields.js";
import { GrowingText } from "../../parts/growing-text.js";
import { Messages } from "../../parts/messages.js";
import { Panel } from "../../parts/panel.js";
import { Cell, useCell } from "../../state/cell.js";
import { attempt } from "../../state/faults.js";
import { useStored } from "../../state/stored.js";
import { type Beside, useBeside } from "./beside.js";
import { Chat } from "./chat.js";
import { Conversation, type Exchange, isUnderWay, type Speaker } from "./conversation.js";
import { KeepCase } from "./keep-case.js";
import { useValueForm } from "./value-form.js";
import { isMadeUp, type Typed, valuesFor } from "./values.js";

export interface PlaygroundProps {
  /** Empty until a new prompt has one that it can use. */
  name: string;
  /** The prompt has no file yet, and so no suite. */
  isNew: boolean;
  /** The draft's whole file, with its includes as written. None while a field of the form is invalid. */
  text: string | undefined;
  /** That text as it was read, with its inputs, and its includes expanded. None while it has errors. */
  prompt: Prompt | undefined;
}

/** One press of Run. */
interface Round {
  number: number;
  conversations: Conversation[];
  madeUp: string[];
}

const NO_EXCHANGES = new Cell<Exchange[]>([]);

/** Tries a draft before it is saved: filled in, and answered by its model. */
export function Playground({ name, isNew, text, prompt: valid }: PlaygroundProps): JSX.Element | null {
  const prompt = useLastValid(valid);
  const beside = useBeside(name, isNew);
  const inputs = inputsOf(prompt, beside.version?.prompt);
  const { typed, form, isPending } = useValueForm(isNew ? undefined : name, prompt, inputs);
  const [message = "", setMessage] = useStored<string>(`chat:${isNew ? "" : name}`);
  const [round, setRound] = useState<Round>();
  const conversations = round?.conversations ?? [];
  const latest = [
    useCell(conversations[0]?.exchanges ?? NO_EXCHANGES),
    useCell(conversations[1]?.exchanges ?? NO_EXCHANGES),
  ].flatMap((exchanges) => exchanges.at(-1) ?? []);
  const stop = (): void => {
    for (const conversation of conversations) conversation.stop();
  };
  const answers = useRef<HTMLDivElement>(null);
  useEffect(() => {
    answers.current?.scrollIntoView({ block: "nearest" });
    return stop;
  }, [round]);
  if (!prompt) return null;

  const { result: filled, faults } = attempt(() => compile(prompt, valuesFor(prompt.inputs, typed)));
  const speakers = valid && text !== undefined ? speakersFor(name, text, valid, beside, typed) : [];
  const isBusy = latest.some(isUnderWay);
  const canRun = speakers.length > 0 && !!filled && !isPending && !beside.isPending;
  const awaitsUser = !!filled && filled.messages.at(-1)?.role !== "user";
  const listeners = conversations.filter((_, at) => latest[at]?.answer?.toolCalls.length === 0);

  const say = (to: readonly Conversation[], said: string): void => {
    const turns: JsonObject[] = said.trim() === "" ? [] : [{ role: "user", content: said }];
    for (const conversation of to) conversation.send(turns);
    if (said !== "") setMessage(undefined);
  };
  const run = (): void => {
    if (!canRun) return;
    const begun = speakers.map((speaker) => new Conversation(speaker));
    const madeUp = inputs.filter((input) => isMadeUp(input, typed)).map(({ identifier }) => identifier);
    say(begun, awaitsUser ? message : "");
    setRound({ number: (round?.number ?? 0) + 1, conversations: begun, madeUp });
  };
  const canSend = message.trim() !== "" && !isBusy && (round ? listeners.length > 0 : canRun);
  const send = (): void => {
    if (canSend) round ? say(listeners, message) : run();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && (event.metaKey || event.ctrlKey)) run();
  };
  const isOutdated = round && !isSame(speakers[0], conversations[0]?.speaker);

  return (
    <Panel title="Try it" aside={!valid && <small class="muted">As it was before the error</small>}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it only hears a shortcut for the button within. */}
      <div class="playground" onKeyDown={onKeyDown}>
        {form}
        <Faults faults={faults} />
        <div class="run-bar">
          <Button icon={isBusy ? "stop" : "play"} disabled={!isBusy && !canRun} onClick={isBusy ? stop : run}>
            {isBusy ? "Stop" : "Run"}
          </Button>
          {beside.select}
        </div>
        {beside.modelField}
        {isOutdated && <small class="muted">The draft or its values have changed since this run.</small>}
        {round && round.madeUp.length > 0 && (
          <small class="muted">This run made up {listOf(round.madeUp)}, so it cannot become a case.</small>
        )}
        {round && (
          <div key={round.number} ref={answers} class="chats">
            {conversations.map((conversation, at) => (
              <Chat
                key={at}
                conversation={conversation}
                actions={(answer) =>
                  !isNew &&
                  round.madeUp.length === 0 && (
                    <KeepCase name={name} speaker={conversation.speaker} answer={answer} />
                  )
                }
              />
            ))}
          </div>
        )}
        <span class="unseen" role="status">
          {round && (isBusy ? "Running" : "The run has ended")}
        </span>
        {(round ? isBusy || listeners.length > 0 : awaitsUser) && (
          <div class="composer">
            <GrowingText
              label="Your message"
              placeholder={round ? "Go on with the chat" : "What a user says first"}
              value={message}
              onInput={setMessage}
              onEnter={send}
            />
            <Button icon="up" label="Send" disabled={!canSend} onClick={send} />
          </div>
        )}
        {filled && (
          <details class="bare" open={!round}>
            <summary>What the model gets</summary>
            <section class="preview" aria-label="Filled-in messages">
              <Messages messages={filled.messages} syntax="none" />
            </section>
          </details>
        )}
      </div>
    </Panel>
  );
}

/** So that a view of the prompt does not flicker while a tag is half typed. */
function useLastValid(prompt: Prompt | undefined): Prompt | undefined {
  const last = useRef(prompt);
  last.current = prompt ?? last.current;
  return last.current;
}

/** The version beside the draft may need an input that the draft has dropped. */
function inputsOf(draft: Prompt | undefined, other: Prompt | undefined): Input[] {
  const own = draft?.inputs ?? [];
  const isOwn = ({ identifier }: Input): boolean => own.some((input) => input.identifier === identifier);
  const all = [...own, ...(other?.inputs ?? []).filter((input) => !isOwn(input))];
  return [...all.filter(({ optional }) => !optional), ...all.filter(({ optional }) => optional)];
}

function speakersFor(
  name: string,
  text: string,
  prompt: Prompt,
  { version, model }: Beside,
  typed: Typed,
): Speaker[] {
  const request = { text, values: valuesFor(prompt.inputs, typed) };
  const draft = { label: "Draft", reference: name || "untitled", prompt, request };
  if (model) return [draft, { ...draft, label: model, request: { ...request, model } }];
  if (!version) return [draft];
  const values = valuesFor(version.prompt.inputs, typed);
  return [draft, { ...version, reference: `${name}@${version.id}`, request: { values } }];
}

function isSame(one: Speaker | undefined, other: Speaker | undefined): boolean {
  return (
    JSON.stringify([one?.prompt, one?.request.values]) ===
    JSON.stringify([other?.prompt, other?.request.values])
  );
}
