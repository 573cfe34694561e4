/** Where the first two words are, among the options that may come before them. */
export function wordPositions(argv: string[]): number[] {
  const positions: number[] = [];
  for (let index = 0; index < argv.length && positions.length < 2; index++) {
    const word = argv[index] ?? "";
    if (word === "-w" || word === "--workstream") index++;
    else if (!word.startsWith("-")) positions.push(index);
    else if (!/^(--json|-h|--help|-w.+|--workstream=.*)$/.test(word)) break;
  }
  return positions;
}
