export interface Finding {
  check: string;
  status: "ok" | "warning" | "failure";
  message: string;
  /** What puts it right. */
  command: string | null;
}

export const ok = (check: string, message: string): Finding => ({ check, status: "ok", message, command: null });
export const warning = (check: string, message: string, command: string): Finding => ({
  check,
  status: "warning",
  message,
  command,
});
export const failure = (check: string, message: string, command: string): Finding => ({
  check,
  status: "failure",
  message,
  command,
});
