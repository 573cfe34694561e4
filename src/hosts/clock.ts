import { type Errand, errand } from "./errand";

export const clockErrand: Errand<null, number> = errand("read clock", (_site, _input: null) => Date.now());
