/** The tmux command for a session of exactly this size. tmux 3.2 ignores new-session's size for the first window. */
export const sizedSession = (name, [columns, rows], ...more) => [
  ...["new-session", "-d", "-s", name, ...more],
  ...[";", "resize-window", "-t", `=${name}:`, "-x", String(columns), "-y", String(rows)],
];
