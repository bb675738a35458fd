/** CSV as in RFC 4180, in the form that spreadsheets open safely. */

export type CsvCell = string | number | undefined;

/** Without it, Excel reads the file in the system's code page. */
const BYTE_ORDER_MARK = "\uFEFF";
/** Where a formula could start. In many locales a spreadsheet also starts a cell after a semicolon or a tab. */
const BEFORE_FORMULA = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function formatCell(cell: CsvCell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(BEFORE_FORMULA, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv(header: readonly string[], rows: readonly CsvCell[][]): string {
  return BYTE_ORDER_MARK + [header, ...rows].map((row) => `${row.map(formatCell).join(",")}\r\n`).join("");
}
