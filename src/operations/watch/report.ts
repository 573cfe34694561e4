import { surveyCrew } from "../../crew/roster";
import { reportAsMarkdown } from "../../reports/report/markdown";
import { type Report, readReport } from "../../reports/report/report";
import { operation } from "../operation";
import { flag, text } from "../options";

export interface ReportResult extends Report {
  /** With `html`: the file that was written. */
  path?: string;
  /** With `markdown`. */
  markdown?: string;
}

export const report = operation("adds", {
  usage: "report",
  summary: "Show what landed, what did not and why, and what to do",
  example: "mu report --html report.html",
  options: {
    html: text("--html <file>", "write a page with the graph, a timeline, and each task's diff and conversation"),
    markdown: flag("--markdown", "as Markdown, for a pull request or a chat"),
  },
  reconciles: true,
  async run(scope, { html, markdown }): Promise<ReportResult> {
    const { observations } = await surveyCrew(scope);
    const { report, readings } = await readReport(scope, observations);
    const result: ReportResult = markdown ? { ...report, markdown: reportAsMarkdown(report) } : report;
    if (html === undefined) return result;
    const { writePage } = await import("../../reports/page/write-page");
    return { ...result, path: await writePage(scope, report, readings, html) };
  },
});
