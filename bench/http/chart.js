import { CONTENDERS } from './contenders.js';
import { formatCount } from './measure/markdown.js';
import { median } from './measure/statistics.js';
import { SCENARIOS } from './scenarios.js';

const COLUMNS = ['list', 'save'];
const [MARGIN, HEADER, ROW, LABEL, BAR, PANEL] = [24, 70, 22, 186, 190, 448];
const [INK, FAINT, OURS, PEER, LIMIT] = ['#1f2328', '#59636e', '#0969da', '#8c959f', '#d1d9e0'];

function text(x, y, content, attributes = '') {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text ${`x="${x}" y="${y}" ${attributes}`.trim()}>${escaped}</text>`;
}

function barsOf(byContender = {}) {
  return Object.entries(byContender)
    .map(([name, samples]) => ({
      ...CONTENDERS[name],
      value: median(samples.map(({ perCpuSecond }) => perCpuSecond)),
    }))
    .sort((a, b) => b.value - a.value);
}

function drawPanel({ title, bars }, x, y, longest) {
  const rows = bars.flatMap(({ label, value, ours, unchecked }, at) => {
    const top = y + 12 + at * ROW;
    const width = Math.round((value / longest) * BAR);
    const fill = ours ? OURS : unchecked ? LIMIT : PEER;
    return [
      text(x + LABEL - 8, top + 12, label, `text-anchor="end" fill="${ours ? OURS : INK}"`),
      `<rect x="${x + LABEL}" y="${top}" width="${width}" height="16" rx="2" fill="${fill}"/>`,
      text(x + LABEL + width + 6, top + 12, formatCount(value)),
    ];
  });
  return bars.length > 0 ? [text(x, y, title, 'font-size="14" font-weight="bold"'), ...rows] : [];
}

/** Throughput as an SVG: a row of panels for each Node version, all on one scale. */
export function drawChart({ setting, runs }) {
  const grid = runs.map(({ node, scenarios }) =>
    COLUMNS.map((name) => ({
      title: `Node ${node.major}, ${SCENARIOS[name].label}`,
      bars: barsOf(scenarios[name]),
    })),
  );
  const longest = Math.max(...grid.flat().flatMap(({ bars }) => bars.map(({ value }) => value)));
  let y = HEADER + 16;
  const panels = grid.flatMap((row) => {
    const drawn = row.flatMap((panel, at) => drawPanel(panel, MARGIN + at * PANEL, y, longest));
    y += Math.max(...row.map(({ bars }) => bars.length)) * ROW + 44;
    return drawn;
  });
  const size = `width="${2 * MARGIN + COLUMNS.length * PANEL}" height="${y - 16}"`;
  const box = `0 0 ${2 * MARGIN + COLUMNS.length * PANEL} ${y - 16}`;
  const title = 'Requests per CPU second (more is better)';
  const method = `Handlers wait 1 ms; input and result are checked. Median of ${setting.rounds} rounds.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="${box}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">`,
    `<title>${title}</title>`,
    `<rect ${size} rx="8" fill="#fff"/>`,
    text(MARGIN, 32, title, 'font-size="17" font-weight="bold"'),
    text(MARGIN, 52, `${method} ${setting.machine}.`, `fill="${FAINT}"`),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
