import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Detail } from "../../../server/page/shapes.js";
import { CopyButton, Switch } from "../../parts/button.js";
import { Options, Select } from "../../parts/fields.js";
import { Panel } from "../../parts/panel.js";
import { WithPrompt } from "../../parts/versions.js";
import { useWorkspace } from "../../state/workspace.js";
import { likeliest } from "./moves.js";
import { LANGUAGES, type Language, snippetIn } from "./snippets.js";

export function Snippet({ detail: { name, versions, placed } }: { detail: Detail }): JSX.Element {
  const hasTokens = useWorkspace().token !== null;
  const [language, setLanguage] = useState<Language>("TypeScript");
  const [picked, setPicked] = useState<string>();
  const choices = [
    ...placed,
    ...versions.slice(0, 1).map((latest) => ({ ...latest, tag: "latest", candidate: null })),
  ];
  const tags = choices.map(({ tag }) => tag);
  const chosen = choices.find(
    ({ tag }) => tag === (picked && tags.includes(picked) ? picked : likeliest(tags)),
  );
  return (
    <Panel title="Use it">
      <div class="card snippet">
        <div class="row">
          <Switch label="Language" options={LANGUAGES} value={language} onChange={setLanguage} />
          <Select hideLabel label="Tag to fetch" value={chosen?.tag ?? ""} onChange={setPicked}>
            <Options values={tags} />
          </Select>
        </div>
        {chosen && (
          <WithPrompt name={name} version={chosen}>
            {({ inputs }) => {
              const text = snippetIn(language, {
                reference: `${name}:${chosen.tag}`,
                inputs: inputs.filter(({ optional }) => !optional),
                isSplit: chosen.candidate !== null,
                origin: location.origin,
                hasTokens,
              });
              return (
                <>
                  <CopyButton text={text} />
                  {/* biome-ignore lint/a11y/noNoninteractiveTabindex: Safari lets a keyboard scroll only what takes the focus. */}
                  <pre class="text" tabIndex={0}>
                    {text}
                  </pre>
                </>
              );
            }}
          </WithPrompt>
        )}
      </div>
    </Panel>
  );
}
