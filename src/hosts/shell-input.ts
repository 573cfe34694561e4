import { quote } from "../base/shell";

/**
 * What a host's log-in shell gets as its input, beside `-c` with the same command. A start-up file that ends in `exec zsh`
 * or `exec fish` drops the `-c`, and csh takes no `-c` with `-l`. Those shells run this instead.
 * Only zsh has `zmodload`, and it reads `.zshrc` only when it is interactive.
 */
export const asShellInput = (command: string): string => `zmodload && exec zsh -ic ${quote(command)}; ${command}`;
