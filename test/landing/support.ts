/** Fails on a file named `bad…`, or on `left` with `right`. It writes each tree and its verdict to `../gated`. */
export async function writeGate(crew, first = "") {
  const git = await crew.sh("command -v git");
  const script = `${first}
faults=$(ls | grep ^bad; test -e left && test -e right && echo left and right)
echo "$(${git} rev-parse HEAD^{tree}) $(test -z "$faults" && echo passed || echo failed)" >> ${crew.root}/gated
echo "$faults"; test -z "$faults"`;
  crew.write("../gated", "");
  return `sh ${crew.write("../gate.sh", script)}`;
}

export const gateRuns = (crew) => crew.read("../gated").split("\n").filter(Boolean);
