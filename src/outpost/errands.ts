import { endErrand, forgetErrand } from "../agents/end";
import { recordsErrand } from "../agents/host-records";
import { lookErrand } from "../agents/host-sight";
import { kickErrand } from "../agents/kick";
import { openErrand, paneErrand, sessionErrand } from "../agents/open-pane";
import { readErrand, stepsErrand, typeErrand } from "../agents/pane";
import { trustErrand } from "../agents/share-trust";
import { labelErrand } from "../agents/window-labels";
import { programErrand } from "../agents/write-program";
import { MusterError } from "../base/errors";
import { clearErrand } from "../crew/clear-hosts";
import { checkErrand } from "../crew/run-check";
import { examineErrand, tidyErrand } from "../doctor/on-host";
import { clockErrand } from "../hosts/clock";
import type { Errand } from "../hosts/errand";
import { deleteFolder, emptyFolder, hasFolder } from "../hosts/folders";
import { hasProgram } from "../hosts/programs";
import { forgetSetupErrand, gateErrand, submodulesErrand } from "../landing/gate-place";
import { pointerErrand, scaffoldErrand } from "../landing/trim/pointers";
import { filesErrand } from "../landing/trim/read-files";
import { hookErrand } from "../messages/cli-report";
import { unsavedErrand } from "../workspaces/copy-unsaved";
import { sandboxErrand } from "../workspaces/create";
import { listErrand, takeErrand } from "../workspaces/hosted/bring-back";
import {
  createErrand,
  inspectErrand,
  madeInErrand,
  removeErrand,
  resetErrand,
  showTargetErrand,
} from "../workspaces/hosted/clone-errands";
import { copiesErrand, feedErrand } from "../workspaces/hosted/host-store";
import { givenErrand, ignoredErrand } from "../workspaces/ignored-files";
import { carryErrand, installedErrand, setupErrand } from "../workspaces/prepare";

/** All that an outpost can be asked to do. `test/relay/errands.test.ts` checks that none is missing. */
export const ERRANDS: Errand[] = [
  ...[typeErrand, stepsErrand, readErrand],
  lookErrand,
  ...[endErrand, forgetErrand],
  kickErrand,
  recordsErrand,
  trustErrand,
  labelErrand,
  programErrand,
  ...[paneErrand, openErrand, sessionErrand],
  hookErrand,
  ...[hasFolder, deleteFolder, emptyFolder],
  ...[feedErrand, copiesErrand],
  ...[createErrand, inspectErrand, resetErrand, removeErrand, showTargetErrand, madeInErrand],
  ...[takeErrand, listErrand],
  sandboxErrand,
  ...[givenErrand, ignoredErrand],
  ...[setupErrand, carryErrand, installedErrand],
  unsavedErrand,
  filesErrand,
  ...[pointerErrand, scaffoldErrand],
  ...[gateErrand, submodulesErrand, forgetSetupErrand],
  checkErrand,
  clearErrand,
  hasProgram,
  ...[examineErrand, clockErrand, tidyErrand],
];

export function errandTitled(title: string): Errand {
  const found = ERRANDS.find((each) => each.title === title);
  if (found) return found;
  throw new MusterError(
    "HostError",
    `its line is held by another version of mu, which cannot "${title}". Use that one until its agents there are closed`,
  );
}
