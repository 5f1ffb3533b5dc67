import { UsageError } from "../../base/errors.js";
import { ownValue } from "../../base/json.js";
import { listOf } from "../../base/text.js";
import { COMPLETE } from "../terminal/completion-word.js";
import type { Session } from "../terminal/session.js";

// Each script hands the line as typed to the callback, and none evaluates the line or the answer.
const SCRIPTS: Record<string, string> = {
  bash: `_prompts() {
  local kind word
  COMPREPLY=()
  {
    IFS= read -r kind
    while IFS= read -r word; do COMPREPLY+=("$word"); done
  } < <(command prompts ${COMPLETE} bash "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
  case $kind in
    files) compopt -o default 2>/dev/null ;;
    folders) compopt -o dirnames 2>/dev/null ;;
  esac
  return 0
}
complete -F _prompts prompts
`,
  zsh: `#compdef prompts
_prompts() {
  local -a answer
  answer=("\${(@f)$(command prompts ${COMPLETE} zsh "\${words[1,CURRENT]}" 2>/dev/null)}")
  local kind=$answer[1]
  shift answer
  case $kind in
    words) _describe -V prompts answer ;;
    files) compset -P '--*='; _files ;;
    folders) _files -/ ;;
  esac
}
if [[ $funcstack[1] == _prompts ]]; then
  _prompts "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _prompts prompts
fi
`,
  fish: `function __prompts_complete
    set -l answer (command prompts ${COMPLETE} fish (commandline -cp | string collect) 2>/dev/null)
    switch "$answer[1]"
        case words
            string join -- \\n $answer[2..]
        case files
            set -l flag (commandline -ct | string match -r -- '^--[^=]+=|')
            set -l path (commandline -ct | string replace -r -- '^--[^=]+=' '' | string unescape)
            string join -- \\n "$flag"(__fish_complete_path "$path")
        case folders
            __fish_complete_directories (commandline -ct)
    end
end
complete -c prompts -e
complete -c prompts -f -k -a '(__prompts_complete)'
`,
};

export async function run(session: Session, [shell = ""]: string[]): Promise<void> {
  const script = ownValue(SCRIPTS, shell);
  if (script === undefined) {
    throw new UsageError(`there is no completion for ${shell}`, {
      hint: `the shells are ${listOf(Object.keys(SCRIPTS))}`,
    });
  }
  if (session.json) session.printJson({ shell, script });
  else session.write(script);
}
