import type Picomatch from "picomatch";
import { isInside } from "../base/paths";

// Most tasks name no files, so the library is loaded only for those that do.
const picomatch = (): typeof Picomatch => require("picomatch");

const tidy = (glob: string): string => glob.replace(/^\.?\//, "").replace(/\/$/, "") || "**";

/** A plain path covers everything under it. */
export const covers = (glob: string, path: string): boolean =>
  isInside(path, tidy(glob)) || picomatch().isMatch(path, tidy(glob), { dot: true });

function globsOverlap(first: string, second: string): boolean {
  const [a, b] = [first, second].map((glob) => ({ text: tidy(glob), ...picomatch().scan(tidy(glob)) }));
  if (!a || !b || covers(a.text, b.text) || covers(b.text, a.text)) return true;
  const reachesInto = (outer: typeof a, inner: typeof a): boolean =>
    (outer.base === "" || isInside(inner.base, outer.base)) &&
    (outer.base === inner.base ? inner.isGlob : !outer.isGlob || /\*\*|\//.test(outer.glob));
  // A name with an ending is a file, which the test above has settled, unless it is a folder that holds the glob.
  if (
    [a, b].some((each, index) => !each.isGlob && /\.\w+$/.test(each.text) && !isInside((index ? a : b).base, each.text))
  )
    return false;
  const [endA = "", endB = ""] = [a, b].map(({ isGlob, glob }) => (isGlob ? /[^*?\]})]*$/.exec(glob)?.[0] : ""));
  return (reachesInto(a, b) || reachesInto(b, a)) && (endA.endsWith(endB) || endB.endsWith(endA));
}

/** Whether some path could match both lists. In doubt it says yes, which costs only some waiting. */
export const filesOverlap = (a: string[], b: string[]): boolean =>
  a.some((first) => b.some((second) => globsOverlap(first, second)));
