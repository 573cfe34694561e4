import { runSql } from "../../history/sql";
import { scopeOrNone } from "../../workstreams/scope";
import { storeOperation } from "../operation";
import { count, textFile } from "../options";

export const sql = storeOperation("runs", {
  usage: "sql [query...]",
  summary: "Read the database, or change it in a way that can be undone",
  example: 'mu sql "SELECT name, roi FROM ready"',
  options: {
    confirmRows: count("--confirm-rows <count>", "roll back unless exactly so many rows change"),
    file: textFile("query"),
  },
  run: async (context, { query, ...options }, { workstreamName }) =>
    runSql(await scopeOrNone(context, workstreamName), query, options),
});
