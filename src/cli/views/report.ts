import type { REPORT } from "../../operations/catalog";
import { describeReport } from "../describe/report";
import type { Views } from "../verb";

export default {
  report: (result) => result.markdown?.trimEnd() ?? (result.path ? `Wrote ${result.path}` : describeReport(result)),
} satisfies Views<typeof REPORT>;
