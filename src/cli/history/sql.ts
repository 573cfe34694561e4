import { stripControls } from "../../base/text";
import { runSql } from "../../history/sql";
import type { Image } from "../../store/rows";
import { scopeOrNone } from "../../workstreams/scope";
import { requiredText } from "../input";
import { count, file } from "../options";
import { table } from "../table";
import { storeVerb } from "../verb";

export default storeVerb({
  usage: "sql [query...]",
  summary: "Read the database, or change it in a way that can be undone",
  example: 'mu sql "SELECT name, roi FROM ready"',
  options: { confirmRows: count("--confirm-rows <count>", "roll back unless exactly so many rows change"), file },
  run: async (context, [query], options, { workstreamName }) =>
    runSql(await scopeOrNone(context, workstreamName), requiredText(query, options.file), options),
  print: (rows) =>
    table(
      rows,
      Object.fromEntries(
        Object.keys(rows[0] ?? {}).map((column) => [stripControls(column), (row: Image) => row[column] ?? null]),
      ),
    ) || "No rows",
});
