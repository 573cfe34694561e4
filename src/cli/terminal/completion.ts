import { type List, listOf } from "../../base/list";
import { pick } from "../../operations/options";
import { terminalVerb } from "../verb";
import { candidates } from "./candidates";

// Each script hands mu the words so far, the unfinished one last, and falls back on file names.
const SCRIPTS = {
  bash: `_mu() {
  local found=$("$1" completion bash -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
  COMPREPLY=($found)
}
complete -o default -F _mu mu muster`,
  zsh: `#compdef mu muster
_mu() {
  local -a found=(\${(f)"$($words[1] completion zsh -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _mu ]]; then _mu; else
  (( $+functions[compdef] )) || { autoload -U compinit && compinit }
  compdef _mu mu muster
fi`,
  fish: `function __mu_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -l found ($words[1] completion fish -- $words[2..] "$current" 2>/dev/null)
  if set -q found[1]; printf '%s\\n' $found; else; __fish_complete_path "$current"; end
end
complete -c mu -c muster -f -a '(__mu_complete)'`,
};

export default terminalVerb({
  usage: "completion <shell> [words...]",
  summary: "Print the script that completes mu in bash, zsh or fish. The script passes the words",
  example: "mu completion bash",
  async run(invocation, { shell: given, words = [] }): Promise<{ script: string } | List<string>> {
    const shell = pick("The shell", given, ["bash", "zsh", "fish"] as const);
    return words.length === 0 ? { script: SCRIPTS[shell] } : listOf(await candidates(invocation, words));
  },
  print: (result) => ("script" in result ? result.script : result.items.join("\n")),
});
