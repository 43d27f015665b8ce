/** The page's script. It is embedded as its own source text, so it may use nothing from outside its body. */

function runPage(): void {
  const PAGE_ROWS = 25;
  const collator = new Intl.Collator("en", { numeric: true });
  // Composed, since macOS decomposes the accents in file names.
  const folded = (text: string) => text.normalize().toLowerCase();
  const grouped = (count: number) => count.toLocaleString("en");

  function sorted(rows: HTMLTableRowElement[], column: number, sign: number): HTMLTableRowElement[] {
    if (column === 0) return sign > 0 ? rows : [...rows].reverse();
    const keyed = rows.map((row) => {
      const { dataset, textContent } = row.cells[column];
      return { row, key: dataset.key ?? textContent ?? "", isNumber: dataset.key !== undefined };
    });
    keyed.sort((a, b) => {
      if (a.key === b.key) return 0;
      if (a.key === "" || b.key === "") return a.key === "" ? 1 : -1;
      return sign * (a.isNumber ? Number(a.key) - Number(b.key) : collator.compare(a.key, b.key));
    });
    return keyed.map(({ row }) => row);
  }

  /** Only one page of rows is in the document at a time, which is what keeps a long table quick. */
  function enliven(box: Element): void {
    const body = box.querySelector("tbody") as HTMLTableSectionElement;
    const heads = [...box.querySelectorAll("thead th")];
    const search = box.querySelector("input");
    const select = box.querySelector("select");
    const status = box.querySelector("[role=status]") as HTMLElement;
    const turners = [...box.querySelectorAll<HTMLButtonElement>(".pager button")];
    const rows = [...body.rows];
    const texts = new Map<Element, string>();
    let order = rows;
    let shown = rows;
    let page = 0;

    function textOf(row: HTMLTableRowElement): string {
      const text = texts.get(row) ?? folded([...row.cells].map((cell) => cell.textContent).join("\n"));
      texts.set(row, text);
      return text;
    }

    function turnTo(wanted: number): void {
      const last = Math.max(0, Math.ceil(shown.length / PAGE_ROWS) - 1);
      page = Math.max(0, Math.min(last, wanted));
      const first = page * PAGE_ROWS;
      body.replaceChildren(...shown.slice(first, first + PAGE_ROWS));
      const range = `${grouped(first + 1)}–${grouped(first + body.rows.length)} of ${grouped(shown.length)}`;
      status.textContent =
        shown.length === 0 ? "Nothing matches." : rows.length > PAGE_ROWS || shown.length < rows.length ? range : "";
      for (const [at, button] of turners.entries()) {
        button.hidden = last === 0;
        // Not `disabled`, which would drop the keyboard's focus.
        button.setAttribute("aria-disabled", String(page === at * last));
      }
    }

    function filter(): void {
      const words = folded(search?.value ?? "").match(/\S+/g) ?? [];
      const tag = select?.value;
      shown = order.filter(
        (row) =>
          (!tag || row.dataset.tags?.split(",").includes(tag)) && words.every((word) => textOf(row).includes(word)),
      );
      turnTo(0);
    }

    for (const [column, head] of heads.entries()) {
      head.addEventListener("click", () => {
        const descends = head.getAttribute("aria-sort") === "ascending";
        for (const other of heads) other.removeAttribute("aria-sort");
        head.setAttribute("aria-sort", descends ? "descending" : "ascending");
        order = sorted(rows, column, descends ? -1 : 1);
        filter();
      });
    }
    box.addEventListener("input", filter);
    for (const button of turners) button.addEventListener("click", () => turnTo(page + Number(button.value)));
    turnTo(0);
  }

  /** A link to a folded route unfolds it, and a link with a tag filters the table of cases. */
  function follow(link: HTMLAnchorElement): void {
    const target = document.getElementById(link.hash.slice(1));
    if (target instanceof HTMLDetailsElement) target.open = true;
    const search = target?.querySelector("input");
    const select = target?.querySelector("select");
    if (link.dataset.tag === undefined || !search || !select) return;
    search.value = "";
    select.value = link.dataset.tag;
    select.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // Set before the body is parsed, so that rows past the first page are never laid out.
  document.documentElement.classList.add("live");
  document.addEventListener("DOMContentLoaded", () => {
    for (const box of document.querySelectorAll(".table")) enliven(box);
  });
  document.addEventListener("click", ({ target }) => {
    const link = (target as Element).closest("a");
    if (link) follow(link);
  });
}

/** Compilers that keep functions' names, such as tsx, wrap the inner ones in calls to `__name`. */
export const SCRIPT = `const __name = (inner) => inner; (${runPage})();`;
