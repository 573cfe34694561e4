import { describeStatus, type Task } from "../../tasks/task";
import { table } from "../table";

export const formatRoi = ({ roi }: Task): number => Number(roi.toPrecision(3));

export const taskTable = (tasks: Task[]): string =>
  table(tasks, { TASK: "name", STATUS: describeStatus, ROI: formatRoi, OWNER: "ownerName", TITLE: "title" });
