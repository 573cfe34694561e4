const beforeOperands = (words: string[]): string[] =>
  words.includes("--") ? words.slice(0, words.indexOf("--")) : words;

/** The values that the user gave a flag, as `--flag value`, `--flag=value` or `-fvalue`. */
export const valuesOfFlag = (words: string[], ...names: string[]): string[] =>
  beforeOperands(words).flatMap((word, index) =>
    names.flatMap((name) => {
      if (word === name) return words[index + 1] ?? "";
      if (word.startsWith(`${name}=`)) return word.slice(name.length + 1);
      return name.length === 2 && word.startsWith(name) ? word.slice(2) : [];
    }),
  );

export const hasFlag = (words: string[], ...names: string[]): boolean => valuesOfFlag(words, ...names).length > 0;
