export default { args: () => ["--version"], prints: /\d+\.\d+\.\d+/ };
