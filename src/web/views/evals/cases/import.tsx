import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { type JsonObject, shortened } from "../../../../base/json.js";
import { counted } from "../../../../core/report/amounts.js";
import { valueText } from "../../../../core/report/findings.js";
import { cellIn, columnsOf } from "../../../../core/suite/cells.js";
import type { ParsedCases } from "../../../../operations/suites/list-cases.js";
import { Button } from "../../../parts/button.js";
import { type Closable, Dialog } from "../../../parts/dialog.js";
import { Checkbox, Faults } from "../../../parts/fields.js";
import { Table } from "../../../parts/panel.js";
import { Await, FailureNotice } from "../../../parts/states.js";
import { evalsApi } from "../../../state/evals.js";
import { asFaults } from "../../../state/faults.js";
import { Failure } from "../../../state/http.js";

type Take = (rows: JsonObject[], replaces: boolean) => void;

interface Importing {
  button: JSX.Element;
  /** The handlers of the element that takes a dropped file. */
  zone: Record<"onDragOver" | "onDragLeave" | "onDrop", (event: DragEvent) => void>;
  isOver: boolean;
  view: JSX.Element | undefined;
}

interface Opened {
  file: File;
  parsed?: ParsedCases;
  failure?: Failure;
}

const SHOWN = 5;
/** In base64, it must fit the body of a request. */
const MOST_BYTES = 2_500_000;

/** Cases from a file that is chosen or dropped. They are shown before they join the table. */
export function useImport(name: string, total: number, onTake: Take): Importing {
  const [opened, setOpened] = useState<Opened>();
  const [isOver, setOver] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  const open = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    const update = (part: Partial<Opened>): void =>
      setOpened((now) => (now?.file === file ? { file, ...part } : now));
    setOpened({ file });
    try {
      if (file.size > MOST_BYTES)
        throw new Failure(
          `the file is larger than ${MOST_BYTES / 1e6} MB`,
          "split it, or keep a sample of its rows",
        );
      update({ parsed: await evalsApi.parseCases(name, file) });
    } catch (error) {
      update({ failure: Failure.from(error) });
    }
  };
  const onChange = ({ currentTarget: chooser }: { currentTarget: HTMLInputElement }): void => {
    open(chooser.files?.[0]);
    chooser.value = "";
  };
  const hover = (event: DragEvent, isAbove: boolean): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOver(isAbove);
  };
  return {
    button: (
      <>
        <Button icon="file" onClick={() => input.current?.click()}>
          Import a CSV
        </Button>
        <input
          ref={input}
          type="file"
          hidden
          accept=".csv,.tsv,.jsonl,.json,.yaml,.yml"
          onChange={onChange}
        />
      </>
    ),
    zone: {
      onDragOver: (event) => hover(event, true),
      onDragLeave: () => setOver(false),
      onDrop: (event) => {
        hover(event, false);
        open(event.dataTransfer?.files[0]);
      },
    },
    isOver,
    view: opened && (
      <Preview {...opened} total={total} onTake={onTake} onClose={() => setOpened(undefined)} />
    ),
  };
}

function Preview(props: Opened & Closable & { total: number; onTake: Take }): JSX.Element {
  const { file, parsed, failure, total, onTake, onClose } = props;
  const [replaces, setReplaces] = useState(false);
  const rows = parsed?.rows ?? [];
  const columns = columnsOf(rows, []);
  const run = async (): Promise<string> => {
    onTake(rows, replaces);
    return `${counted(rows.length, "case")} in the table, not saved yet`;
  };
  const confirm = rows.length > 0 ? { label: `Add ${counted(rows.length, "case")}`, run } : undefined;
  const cells = (row: JsonObject): string[] =>
    columns.map((column) => shortened(valueText(cellIn(row, column) ?? ""), 80));
  return (
    <Dialog wide title={`Import ${file.name}`} isLocal confirm={confirm} onClose={onClose}>
      {failure ? (
        <FailureNotice failure={failure} />
      ) : (
        <Await loaded={{ data: parsed }}>
          {({ warnings }) =>
            rows.length === 0 ? (
              <p>The file has no row below its header.</p>
            ) : (
              <>
                <Table label="The first cases" columns={columns} rows={rows.slice(0, SHOWN).map(cells)} />
                {rows.length > SHOWN && (
                  <small class="muted">And {counted(rows.length - SHOWN, "more case")}</small>
                )}
                <Faults faults={asFaults(warnings, "warning")} />
                {total > 0 && (
                  <Checkbox checked={replaces} onChange={setReplaces}>
                    In the place of the {counted(total, "case")} there now
                  </Checkbox>
                )}
              </>
            )
          }
        </Await>
      )}
    </Dialog>
  );
}
