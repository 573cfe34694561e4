import { type NextStep, step } from "./errors";

export const installLine = (name: string): string => {
  if (process.platform === "darwin") return `brew install ${name}`;
  return name === "jj" ? "cargo install --locked jj-cli" : `sudo apt-get install ${name}`;
};

export const installIt = (name: string): NextStep => step("install it", installLine(name));
