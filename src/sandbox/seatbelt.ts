import type { Access, Rule } from "./policy";
import { foldersToPin, resolveRules } from "./resolve";

// A profile for macOS's `sandbox-exec`, in which the last line that matches decides.

const OPENING = [
  "(version 1)",
  "(allow default)",
  "(deny file-write*)",
  '(allow file-write* (regex #"^/dev/(null|zero|tty|ptmx|dtracehelper|stdout|stderr|fd/[0-9]+)$"))',
  "(deny signal)",
  "(allow signal (target same-sandbox))",
  "(deny process-info*)",
  "(allow process-info* (target same-sandbox))",
  // Each of these has another program act for the caller, outside the sandbox.
  "(deny appleevent-send)",
  "(deny lsopen)",
  "(deny job-creation)",
  "(deny network-outbound (remote unix-socket))",
  '(allow network-outbound (remote unix-socket (path-literal "/private/var/run/mDNSResponder")))',
];

/** A name and a size stay readable, since the way to a visible folder may lead through a hidden one. */
function linesFor(access: Access, filter: string): string[] {
  const [read, write] = [access === "hide" ? "deny" : "allow", access === "write" ? "allow" : "deny"];
  return [
    `(${read} file-read-data file-read-xattr ${filter})`,
    `(${write} file-write* ${filter})`,
    `(${write} network-outbound (remote unix-socket ${filter}))`,
  ];
}

/** The arguments of `sandbox-exec` that come before the command. Paths go as parameters, so that none is read as code. */
export function seatbeltArguments(rules: Rule[], hasTerminal: boolean): string[] {
  const resolved = resolveRules(rules);
  const paths: string[] = [];
  const parameter = (path: string): string => `(param "P${paths.push(path) - 1}")`;
  const profile = [
    ...OPENING,
    ...(hasTerminal ? ['(allow file-write* (regex #"^/dev/ttys[0-9]+$"))'] : []),
    ...resolved.flatMap(({ path, access }) => linesFor(access, `(subpath ${parameter(path)})`)),
    ...foldersToPin(resolved).map((path) => `(deny file-write-unlink (literal ${parameter(path)}))`),
  ];
  return [...paths.flatMap((path, index) => ["-D", `P${index}=${path}`]), "-p", profile.join("\n")];
}
