import type { Report } from "../../reports/report/report";
import {
  describeCost,
  describeCounts,
  type Entry,
  FULL,
  type Section,
  sectionsOf,
} from "../../reports/report/sections";
import { describeKnownPull } from "../../workstreams/stored-pull";
import { colors, formatSteps, indent, lines, section } from "../output";

function describeEntry({ name, title, lines: [first, ...rest], quote, steps }: Entry): string {
  const heading = name === undefined ? title : `${colors.cyan(name)}${title === name ? "" : `: ${title}`}`;
  // A bar marks each quoted line, so that none can pass for the report's own.
  const body = lines(first, quote?.replace(/^/gm, `${colors.dim("|")} `), ...rest);
  return lines(heading, body !== "" && indent(body), ...formatSteps(steps));
}

export function describeSection({ heading, count, entries }: Section): string | false {
  const more = count > entries.length && `and ${count - entries.length} more: mu report --html report.html`;
  return section(`${heading} (${count})`, lines(...entries.map(describeEntry), more));
}

export const describeReport = (report: Report): string =>
  lines(
    `${colors.bold(report.workstreamName)}: ${describeCounts(report)}`,
    describeCost(report) || undefined,
    report.pullRequest && describeKnownPull(report.pullRequest),
    ...sectionsOf(report, FULL).map(describeSection),
    "",
    ...formatSteps(report.nextSteps),
  );
