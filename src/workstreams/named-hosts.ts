import { step, usageError } from "../base/errors";
import type { Workstream } from "../context/context";
import { checkHost } from "../hosts/address";

/** Parts `codex:4@me@big` at its first `@`, since a destination may have one of its own. */
export function splitHost(entry: string, flag: string): { seat: string; host?: string } {
  const at = entry.indexOf("@");
  if (at < 0) return { seat: entry };
  const [seat, host] = [entry.slice(0, at), entry.slice(at + 1)];
  checkHost(host, `A host in ${flag}`);
  const [, machine, number] = /^([^:]+):(\d+)$/.exec(host) ?? [];
  if (!machine) return { seat, host };
  const key = seat.split(":")[0];
  throw usageError(
    `${flag} cannot hold "${entry}", since ssh takes no number after a host`,
    step("for a count", `mu run ${flag} ${key}:${number}@${machine}`),
    step("for a port", `mu run ${flag} ${seat}@ssh://${host}`),
  );
}

const SEAT_SETTINGS = ["crew", "fallback", "reviewer"] as const;
type Places = Partial<Pick<Workstream, (typeof SEAT_SETTINGS)[number] | "gateHost">>;

export function checkNamedHosts(settings: Places): void {
  for (const name of SEAT_SETTINGS) for (const entry of settings[name]?.split(",") ?? []) splitHost(entry, `--${name}`);
  if (settings.gateHost) checkHost(settings.gateHost, "--gate-host");
}

/** The keys of the seats that the settings have on a host. */
export const seatsOn = (settings: Places, host: string): string[] =>
  SEAT_SETTINGS.flatMap((name) => settings[name]?.split(",") ?? [])
    .filter((entry) => entry.replace(/^[^@]*/, "") === `@${host}`)
    .map((entry) => entry.replace(/[:@].*/, ""));

/** The hosts that the settings send agents or the gate to. */
export function hostsNamedBy(settings: Places): string[] {
  const ofSeats = SEAT_SETTINGS.flatMap((name) => settings[name]?.match(/(?<=@)[^,]+/g) ?? []);
  return [...new Set([...ofSeats, ...(settings.gateHost ? [settings.gateHost] : [])])];
}
