import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../parts/button.js";
import { Dialog } from "../../parts/dialog.js";

export function Discard({
  isChanged,
  onDiscard,
}: {
  isChanged: boolean;
  onDiscard: () => void;
}): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const run = async (): Promise<string> => {
    onDiscard();
    return "Discarded the draft";
  };
  return (
    <>
      <Button look="quiet" disabled={!isChanged} onClick={() => setAsking(true)}>
        Discard
      </Button>
      {isAsking && (
        <Dialog
          title="Discard this draft?"
          isLocal
          confirm={{ label: "Discard", danger: true, run }}
          onClose={() => setAsking(false)}
        >
          <p>Your changes have not been saved. Undo brings them back until you leave the editor.</p>
        </Dialog>
      )}
    </>
  );
}
