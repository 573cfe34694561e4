export interface Finding {
  check: string;
  status: "ok" | "warning" | "failure";
  message: string;
  /** What puts it right. */
  command: string | null;
}

export const ok = (check: string, message: string): Finding => ({ check, status: "ok", message, command: null });

const problem =
  (status: Finding["status"]) =>
  (check: string, message: string, command: string): Finding => ({ check, status, message, command });

export const warning = problem("warning");
export const failure = problem("failure");
