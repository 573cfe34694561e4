import { type Diff2HtmlConfig, html as drawFiles, parse } from "diff2html";
import { stripControls } from "../../base/text";
import { Html, html } from "./html";

/** One element for each line, where the library's own tables take six. It has escaped what is in triple braces. */
const CONFIG: Diff2HtmlConfig = {
  drawFileList: false,
  maxLineLengthHighlight: 300,
  rawTemplates: {
    "generic-wrapper": "{{{content}}}",
    "line-by-line-file-diff": "{{{diffs}}}",
    "generic-block-header": '<div class="hunk">{{{blockHeader}}}</div>',
    "generic-line": '<div class="{{type}}" data-n="{{{lineNumber}}}">{{{content}}}</div>',
    "line-by-line-numbers": "{{newNumber}}{{^newNumber}}{{oldNumber}}{{/newNumber}}",
    "generic-empty-diff": "",
  },
};

export function drawPatch(patch: string): Html[] {
  // A lone carriage return would pass for the end of a line, and what follows it for a line of the patch.
  return parse(stripControls(patch.replaceAll("\r", ""))).map((file) => {
    const { oldName, newName, isRename, isDeleted, isNew, isBinary, addedLines, deletedLines } = file;
    const name = isRename ? `${oldName} → ${newName}` : isDeleted ? oldName : newName;
    const notes = [isNew && "new", isDeleted && "deleted", isBinary && "binary or large"].filter(Boolean).join(", ");
    return html`<div class="file"><div class="name"><code>${name}</code><span>${notes}
<b class="added">+${addedLines}</b> <b class="deleted">−${deletedLines}</b></span></div>
<div class="lines">${!isBinary && new Html(drawFiles([file], CONFIG))}</div></div>`;
  });
}
