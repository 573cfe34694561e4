import { readAnyScreen } from "../../src/adapters/any-program";
import { testScreensOf } from "../support/screens";

// Real agents' input boxes, read by the rules for any program.
testScreensOf({ key: "no-adapter", readScreen: (screen) => readAnyScreen(screen, null) });
