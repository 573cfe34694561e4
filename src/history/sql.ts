import { codeOf, MusterError, messageOf, step, usageError } from "../base/errors";
import { excerpt, plural } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import type { Image } from "../store/rows";
import { RECORDED_TABLES } from "../store/schema";
import { refuseAnyCycle } from "../tasks/edges";
import { closeFinishedGroups } from "../tasks/groups";
import { rewriteRows } from "../tasks/rewrites";
import { refuseRunAgent } from "../workstreams/run-agents";

const STRINGS_AND_COMMENTS = /'[^']*'|--.*|\/\*[\s\S]*?\*\//g;
const WRITE =
  /\b(?:insert(?:\s+or\s+\w+)?\s+into|replace\s+into|update(?:\s+or\s+\w+)?|delete\s+from)[\s"`[]+(?:main[\s"`\]]*\.[\s"`[]*)?(\w+)/i;

const refuse = (message: string): MusterError =>
  usageError(message, step("see the tables", `mu sql "SELECT sql FROM sqlite_schema WHERE type IN ('table', 'view')"`));

/** The table that a write is to, if undo can take the write back. */
function checkWrite(query: string): string {
  const code = query.replace(STRINGS_AND_COMMENTS, " ");
  const [words = "", table = ""] = (/^\s*(insert|replace|update|delete|with)\b/i.test(code) && WRITE.exec(code)) || [];
  if (!RECORDED_TABLES.includes(table.toLowerCase()))
    throw refuse(
      `mu sql reads anything, but only changes rows, and only those that undo can take back: of ${RECORDED_TABLES.join(", ")}`,
    );
  if (/^workstreams$/i.test(table) && /delete|replace/i.test(words))
    throw refuse("A workstream has panes and workspaces too, so end it with: mu workstream destroy");
  return table.toLowerCase();
}

/** Gives the rows of a read. A write is one action, and gives its `RETURNING` rows or else `[{changes}]`. */
export function runSql(scope: Scope, query: string, { confirmRows }: { confirmRows?: number }): Image[] {
  const { store } = scope;
  try {
    if (store.onlyReads(query)) {
      if (confirmRows !== undefined) throw refuse("--confirm-rows is for a statement that changes rows");
      return store.raw(query).rows;
    }
    refuseRunAgent(scope, "write by SQL");
    const table = checkWrite(query);
    return act(scope, () => {
      const { rows, changes } = rewriteRows(scope, "changed by SQL", () => store.raw(query));
      if (confirmRows !== undefined && changes !== confirmRows) {
        throw new MusterError(
          "RowCountError",
          `It would change ${plural(changes, "row")}, not ${confirmRows}, so it was rolled back`,
        );
      }
      if (table === "edges") refuseAnyCycle(scope, "That");
      if (changes > 0)
        logEvent(scope, "sql.written", `Changed ${plural(changes, "row")} by SQL: ${excerpt(query)}`, { changes });
      if (changes > 0) closeFinishedGroups(scope);
      return rows.length > 0 ? rows : [{ changes }];
    });
  } catch (error) {
    if (error instanceof RangeError || /^SQLITE_(ERROR|CONSTRAINT|MISMATCH)/.test(codeOf(error)))
      throw refuse(`SQLite refused it: ${messageOf(error)}`);
    throw error;
  }
}
