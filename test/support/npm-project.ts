/** The environment in which npm asks no registry for anything. */
export const OFFLINE_NPM = {
  npm_config_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

/** Writes a project whose `npm test` needs its one dependency, a tarball of its own. Nothing is installed or ignored. */
export async function writeNpmProject(crew) {
  Object.assign(crew.env, OFFLINE_NPM);
  crew.write("../package/package.json", JSON.stringify({ name: "shout", version: "1.0.0" }));
  crew.write("../package/index.js", "module.exports = (text) => text.toUpperCase();\n");
  const manifest = { name: "app", scripts: { test: "node test.js" }, dependencies: { shout: "file:shout.tgz" } };
  crew.write("package.json", JSON.stringify(manifest));
  crew.write("test.js", 'require("node:assert").equal(require("shout")("a"), "A");\n');
  await crew.sh("tar -czf shout.tgz -C .. package && npm install --package-lock-only");
}
