// The table of targets. A measure that has any returns its rows.

export const row = (measure, target, figure, isMet) => ({ measure, target, figure, isMet });

export function printTargets(rows) {
  const lines = [
    ["measure", "target", "figure", "met"],
    ["---", "---", "---", "---"],
    ...rows.map(({ measure, target, figure, isMet }) => [measure, target, figure, isMet ? "yes" : "NO"]),
  ];
  const width = (column) => Math.max(...lines.map((cells) => cells[column].length));
  console.log();
  for (const cells of lines) console.log(`| ${cells.map((cell, column) => cell.padEnd(width(column))).join(" | ")} |`);
}
