// Draws a tmux capture as an SVG. Lines and blocks are shapes, so that they join up in any font.

const [CELL, LINE, MARGIN] = [8.4, 18, 16];
const [BACKGROUND, FOREGROUND] = ["#14161c", "#d7dae0"];
const COLOURS = ["#14161c", "#f0727c", "#8fd18a", "#ecc575", "#6cb0f5", "#c792ea", "#5fd0d8", FOREGROUND];
const FONTS = "ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const STYLE = new RegExp(`${"\x1b"}\\[([\\d;]*)m`);

// Each runs from the middle of its cell.
const [LEFT, RIGHT, UP] = [`-${CELL / 2} 0`, `${CELL / 2} 0`, `0 -${LINE / 2}`];
const corner = (x, y) => `m${(x * CELL) / 2} 0q${(-x * CELL) / 2} 0 ${(-x * CELL) / 2} ${y * 4}v${y * (LINE / 2 - 4)}`;
const STROKES = {
  "│": `m${UP}v${LINE}`,
  "├": `l${RIGHT}m${LEFT}m${UP}v${LINE}`,
  "└": `l${RIGHT}m${LEFT}l${UP}`,
  ...{ "╭": corner(1, 1), "╮": corner(-1, 1), "╰": corner(1, -1), "╯": corner(-1, -1) },
};
const SHADES = { "█": 1, "▒": 0.55, "░": 0.3 };

function restyle(style, code) {
  if (code === 0) return {};
  if (code >= 30 && code <= 39) return { ...style, colour: COLOURS[code - 30] };
  const changes = { 1: { isBold: true }, 2: { isDim: true }, 7: { isInverse: true }, 27: { isInverse: false } };
  return { ...style, ...changes[code], ...(code === 22 && { isBold: false, isDim: false }) };
}

const round = (number) => Number(number.toFixed(1));
const escaped = (text) => text.replace(/[&<>]/g, (sign) => `&#${sign.codePointAt(0)};`);

function drawRun(text, column, row, { colour = FOREGROUND, isBold, isDim, isInverse }) {
  const [x, y, width] = [round(column * CELL), row * LINE, round(text.length * CELL)];
  const block = (opacity) =>
    `<rect x="${x}" y="${y + 1}" width="${width}" height="${LINE - 1}" fill="${colour}" opacity="${opacity}"/>`;
  if (SHADES[text[0]]) return block(SHADES[text[0]]);
  const stroke = text[0] === "─" ? `m${LEFT}h${width}` : STROKES[text];
  if (stroke)
    return `<path d="M${round(x + CELL / 2)} ${y + LINE / 2}${stroke}" stroke="${isDim ? "#4a505e" : colour}" fill="none"/>`;
  const look = `fill="${isInverse ? BACKGROUND : colour}"${isBold ? ' font-weight="bold"' : ""}${isDim ? ' opacity=".55"' : ""}`;
  return `<text x="${x}" y="${y + 14}" textLength="${width}" ${look}>${escaped(text)}</text>`;
}

export function toSvg(capture, columns) {
  const rows = capture.replace(/\n$/, "").split("\n");
  let style = {};
  const shapes = rows.map((line, row) => {
    let column = 0;
    const pieces = line.split(STYLE).flatMap((piece, index) => {
      if (index % 2 === 1) {
        style = piece.split(";").map(Number).reduce(restyle, style);
        return [];
      }
      const start = column;
      column += piece.length;
      const runs = [...piece.matchAll(/([─█▒░])\1*|[!-~]+(?: [!-~]+)*|\S/g)];
      const ground = style.isInverse && piece ? drawRun("█".repeat(piece.length), start, row, style) : "";
      return [ground, ...runs.map((run) => drawRun(run[0], start + run.index, row, style))];
    });
    return pieces.join("");
  });
  const [width, height] = [Math.round(columns * CELL + 2 * MARGIN), rows.length * LINE + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<title>Muster's dashboard, with a crew of scripted agents</title>
<rect width="100%" height="100%" rx="10" fill="${BACKGROUND}"/>
<g transform="translate(${MARGIN} ${MARGIN})" font-family="${FONTS}" font-size="14" xml:space="preserve">
${shapes.join("\n")}
</g>
</svg>
`;
}
