/** The shells ask `shenasctl complete-words` at each Tab, so a saved script is still right after an upgrade. */
import type { Command, Option } from 'commander';

/** Each offers file names when it is given nothing. */
export const completionScripts = {
  bash: `_shenasctl() {
  local word
  COMPREPLY=()
  while IFS=$'\\t' read -r word _; do COMPREPLY+=("$word"); done \\
    <<<"$(shenasctl complete-words -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)"
  [ -n "\${COMPREPLY[0]}" ] || COMPREPLY=()
}
complete -o default -F _shenasctl shenasctl
`,
  zsh: `#compdef shenasctl
_shenasctl() {
  local -a found
  found=(\${(f)"$(shenasctl complete-words -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  found=(\${found/$'\\t'/:})
  compset -P '--*='
  if (( $#found )); then _describe shenasctl found; else _files; fi
}
if [[ $funcstack[1] == _shenasctl ]]; then _shenasctl; else compdef _shenasctl shenasctl; fi
`,
  fish: `function __shenasctl_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -l found (shenasctl complete-words -- $words[2..] "$typed" 2>/dev/null)
    set -l flag (string match -r -- '^--[^=]*=' "$typed")
    if set -q found[1]
        printf '%s\\n' "$flag"$found
    else
        __fish_complete_path "$typed"
    end
end
complete -c shenasctl -f -a '(__shenasctl_complete)'
`,
};

type Candidate = [word: string, description?: string];

/** A line for each way to end the last of `typed`: the word, and after a tab what it does. */
export function completionsOf(program: Command, typed: readonly string[]): string[] {
  // Only bash splits `--format=csv` itself, and it keeps the sign as a word.
  const words = typed.flatMap((word) => /^(--[^=]+)=(.*)$/s.exec(word)?.slice(1) ?? word);
  const current = words.pop()?.replace(/^=$/, '') ?? '';
  return candidatesAfter(program, words, current)
    .filter(([word]) => word.startsWith(current))
    .map((candidate) => `${candidate.filter(Boolean).join('\t')}\n`);
}

function candidatesAfter(program: Command, words: readonly string[], current: string): Candidate[] {
  let command = program;
  let awaitsValue: Option | undefined;
  let given = 0;
  for (const word of words.filter((one) => one !== '=')) {
    const inner = command.commands.find((one) => given === 0 && one.name() === word);
    if (awaitsValue) awaitsValue = undefined;
    else if (word.startsWith('-'))
      awaitsValue = command.options.find((one) => one.required && [one.long, one.short].includes(word));
    else if (inner) command = inner;
    else if (word !== 'help' || given > 0) given++;
  }
  const help = command.createHelp();
  const plain = (choices: readonly string[] = []): Candidate[] => choices.map((choice) => [choice]);
  if (awaitsValue) return plain(awaitsValue.argChoices);
  if (current.startsWith('-'))
    return help.visibleOptions(command).map((one) => [one.long ?? one.flags, one.description]);
  return [
    ...(given === 0 ? help.visibleCommands(command) : []).map((one): Candidate => [
      one.name(),
      one.description(),
    ]),
    ...plain(command.registeredArguments[given]?.argChoices),
  ];
}
