import { addMemory } from "../../workstreams/memory";
import { requiredText } from "../input";
import { file } from "../options";
import { verb } from "../verb";

export default verb({
  usage: "add [text...]",
  summary: "Keep a short fact, which every later brief carries",
  example: 'mu memory add "Use pnpm, never npm"',
  options: { file },
  run: (scope, [text], options) => addMemory(scope, requiredText(text, options.file)),
  print: ({ memory, changed }) => `${changed ? "Kept" : "Already kept"} as fact ${memory.id}`,
});
