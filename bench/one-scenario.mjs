// Measures the named scenario, and prints its figures as JSON.
import { measureScenario } from "./measure.mjs";

const { default: scenario } = await import(`./scenarios/${process.argv[2]}.mjs`);
console.log(JSON.stringify(await measureScenario(scenario)));
