/** A file that lists dependencies. When one changes, the set-up has to run again. */
export const isManifest = (path: string): boolean =>
  /(^|\/)(package\.json|.*[.-]lock(\.\w+)?|go\.(mod|sum)|requirements.*\.txt|pyproject\.toml|Cargo\.toml|Gemfile|pom\.xml)$/.test(
    path,
  );
