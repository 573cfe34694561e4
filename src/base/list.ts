export interface List<Item> {
  items: Item[];
  count: number;
}

export const listOf = <Item>(items: Item[]): List<Item> => ({ items, count: items.length });

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Splits at commas, except those inside a glob's braces. */
export const splitList = (...values: string[]): string[] =>
  values
    .flatMap((value) => value.match(/(?:\{[^{}]*\}|[^,])+/g) ?? [])
    .map((item) => item.trim())
    .filter(Boolean);

/** Makes a value once for each object that it is asked about, and forgets it when that object goes. */
export function oncePer<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}
