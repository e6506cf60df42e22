// Edits an input table in place. The server reads every value and draws the table; this moves the cursor and asks.
"use strict";
(() => {
  const panel = document.getElementById("editor");
  const one = (selector, within = panel) => within.querySelector(selector);
  const CELLS = "td[data-value], td[data-delete]";
  const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], Home: [0, -1e6], End: [0, 1e6] };
  let saving = Promise.resolve();
  let pending = 0;
  let refreshes = 0;
  let editors;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const keyOf = (cell) => JSON.parse(cell.parentElement.dataset.key);
  const headingOf = (cell) => cell.closest("table").tHead.rows[0].cells[cell.cellIndex];
  const columnOf = (cell) => (cell.parentElement.dataset.setting ? "value" : headingOf(cell).dataset.column);
  const revisionOf = (cell) => Number(cell?.dataset.revision ?? one("#sheet").dataset.revision);
  const openEditor = () => one("td > input, td > select");

  async function post(url, fields) {
    const body = new URLSearchParams({ ...fields, csrfmiddlewaretoken: one("[name=csrfmiddlewaretoken]").value });
    const response = await fetch(url, { method: "POST", body, redirect: "error" });
    if (!response.ok) throw new Error(response.statusText);
    return response;
  }

  function send(edit) {
    one("#saved").textContent = "";
    pending += 1;
    saving = saving
      .then(async () => (await post(panel.dataset.url, { edit: JSON.stringify(edit) })).json())
      .catch(() => ({ errors: [{ message: panel.dataset.failed }] }))
      .then((answer) => {
        pending -= 1;
        if (answer.errors.length) return answer;
        one("#saved").textContent = [panel.dataset.saved, ...answer.findings.map((found) => found.message)].join(" ");
        // Replacing from a file must still notice what others did, so only this person's own step is passed over.
        const seen = one("[name=revision]");
        if (Number(seen.value) === answer.revision - 1) seen.value = answer.revision;
        return answer;
      });
    return saving;
  }

  function complain(place, errors, advice = "") {
    const lines = errors.slice(0, 3).map((error) => {
      const isElsewhere = error.table && error.table !== panel.dataset.table;
      const where = isElsewhere ? `${[error.table, error.row, error.value].filter(Boolean).join(" · ")}: ` : "";
      return where + error.message;
    });
    const fault = make("span", { className: "fault", textContent: `${lines.join(" ")} ${advice}`.trim() });
    fault.setAttribute("role", "alert");
    place.append(fault);
    fault.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  const clearFaults = (within) => within.querySelectorAll(".fault").forEach((fault) => fault.remove());

  function prepare() {
    editors = JSON.parse(one("#editors").textContent);
    one("#sheet td[data-value]")?.setAttribute("tabindex", "0");
  }

  async function refresh(address = location.href) {
    const turn = ++refreshes;
    const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
    const [old, fresh] = [one("#sheet"), one("#sheet", page)];
    if (turn !== refreshes || !fresh || pending || openEditor()) return;
    const cell = document.activeElement.closest("#sheet td");
    const [row, column, left] = [cell?.parentElement.rowIndex, cell?.cellIndex, one(".scroll", old)?.scrollLeft];
    old.replaceWith(fresh);
    one("h1", document).replaceWith(one("h1", page));
    prepare();
    const rows = one("table", fresh)?.rows;
    if (!rows) return;
    one(".scroll", fresh).scrollLeft = left;
    if (cell) focus(rows[Math.min(row, rows.length - 1)].cells[column]);
  }

  function focus(cell) {
    one("td[tabindex]")?.removeAttribute("tabindex");
    cell.tabIndex = 0;
    cell.focus();
  }

  function move(cell, [down, across]) {
    const row = cell.parentElement.parentElement.rows[cell.parentElement.sectionRowIndex + down] ?? cell.parentElement;
    const cells = [...row.querySelectorAll(CELLS)];
    focus(cells[Math.max(0, Math.min(cells.length - 1, cell.cellIndex - 1 + across))]);
  }

  function suggest(input, name) {
    const target = Object.hasOwn(editors.refers, name) && editors.refers[name];
    if (!target) return;
    const id = `keys-${target}`;
    if (!document.getElementById(id)) {
      const list = one("#sheet").appendChild(make("datalist", { id }));
      for (const key of editors.keys[target]) list.append(new Option("", key));
    }
    input.setAttribute("list", id);
  }

  function open(cell, typed) {
    const name = cell.parentElement.dataset.setting ?? columnOf(cell);
    const choices = Object.hasOwn(editors.choices, name) && editors.choices[name];
    const editor = choices ? make("select") : make("input", { autocomplete: "off", size: 1 });
    if (choices) editor.append(...choices.map(([value, label]) => new Option(label, value)));
    else suggest(editor, name);
    editor.value = choices ? cell.dataset.value : (typed ?? cell.dataset.value);
    editor.setAttribute("aria-label", `${headingOf(cell).textContent}, ${cell.parentElement.cells[0].textContent}`);
    cell.dataset.shown = cell.textContent;
    focus(cell);
    cell.replaceChildren(editor);
    editor.focus();
    if (!choices && typed === undefined) editor.select();
    return editor;
  }

  function close(cell, text, step) {
    const editor = cell.firstElementChild;
    editor.dataset.busy = "yes";
    if (document.activeElement === editor) move(cell, step);
    cell.textContent = text;
  }

  // The cursor moves on at once, so that no keystroke is lost. A refusal opens the cell again.
  async function commit(cell, step = [0, 0]) {
    const editor = cell.firstElementChild;
    const [value, shown] = [editor.value, cell.dataset.shown];
    if (value === cell.dataset.value && !one(".fault", cell)) return close(cell, shown, step);
    close(cell, editor.selectedOptions?.[0].text ?? value, step);
    const rows = [{ key: keyOf(cell), values: { [columnOf(cell)]: value } }];
    const { revision, errors } = await send({ revision: revisionOf(cell), rows });
    if (!errors.length) {
      Object.assign(cell.dataset, { value, revision });
      return refresh();
    }
    const isOvertaken = errors.some((error) => error.code === "overtaken");
    if (isOvertaken) cell.dataset.revision = revision;
    const elsewhere = document.activeElement.matches("input, select") && document.activeElement;
    if (elsewhere) elsewhere.dataset.busy = "yes";
    cell.textContent = shown;
    const again = Object.assign(open(cell, value), { value });
    again.setAttribute("aria-invalid", "true");
    complain(cell, errors, isOvertaken ? panel.dataset.insist : "");
    if (!elsewhere) return;
    elsewhere.focus();
    delete elsewhere.dataset.busy;
  }

  async function remove(cell) {
    clearFaults(cell);
    const { errors } = await send({ revision: revisionOf(cell), rows: [{ key: keyOf(cell), delete: true }] });
    return errors.length ? complain(cell, errors) : refresh();
  }

  async function preview(fields) {
    const place = one("#preview");
    one("#pasting").open = true;
    try {
      place.innerHTML = await (await post(one("#pasting form").dataset.url, fields)).text();
    } catch {
      complain(place, [{ message: panel.dataset.failed }]);
    }
    (one("[data-edit]") ?? one("#pasted")).focus();
  }

  async function savePasted(button) {
    button.disabled = true;
    const { errors } = await send(JSON.parse(button.dataset.edit));
    if (errors.length) return complain(one("#preview"), errors);
    one("#preview").replaceChildren();
    one("#pasted").value = "";
    one("#pasting").open = false;
    one("#pasting summary").focus();
    return refresh();
  }

  async function add(form) {
    clearFaults(form);
    const { errors } = await send({ revision: revisionOf(), rows: [{ values: Object.fromEntries(new FormData(form)) }] });
    for (const error of errors) complain(form.elements.namedItem(error.column)?.parentElement ?? form, [error]);
    if (!errors.length) {
      form.reset();
      form.elements[0].focus();
    }
    return refresh();
  }

  function keyInEditor(event, cell) {
    if (event.key === "Escape") {
      close(cell, cell.dataset.shown, [0, 0]);
      refresh();
    } else if (event.key === "Enter") commit(cell, [event.shiftKey ? -1 : 1, 0]);
    else if (event.key === "Tab") commit(cell, [0, event.shiftKey ? -1 : 1]);
    else return;
    event.preventDefault();
  }

  function keyInCell(event, cell) {
    const isLetter = event.key.length === 1 && !event.ctrlKey && !event.metaKey;
    if (Object.hasOwn(MOVES, event.key)) move(cell, MOVES[event.key]);
    else if ("delete" in cell.dataset) {
      if (event.key !== "Enter" && event.key !== " ") return;
      remove(cell);
    } else if (cell.firstElementChild) {
      if (event.key === "Tab") return;
      cell.firstElementChild.focus();
    } else if (event.key === "Enter" || event.key === "F2") open(cell);
    else if (event.key === "Delete" || event.key === "Backspace") open(cell, "");
    else if (isLetter) open(cell, event.key);
    else return;
    event.preventDefault();
  }

  panel.addEventListener("keydown", (event) => {
    const cell = event.target.closest(CELLS);
    if (cell && !event.isComposing) (event.target.matches("input, select") ? keyInEditor : keyInCell)(event, cell);
  });

  panel.addEventListener("click", ({ target }) => {
    if (target.matches("td[data-value]") && !target.firstElementChild) open(target);
    else if (target.matches("[data-delete] button")) remove(target.parentElement);
    else if (target.matches("[data-edit]")) savePasted(target);
  });

  panel.addEventListener("focusin", ({ target }) => target.matches("#adding input") && suggest(target, target.name));

  panel.addEventListener("input", ({ target }) => target.removeAttribute("aria-invalid"));

  // Leaving a cell saves it, but a refused value is sent again only by Enter, or once it is retyped.
  panel.addEventListener("focusout", ({ target }) => {
    const isOpen = target.matches("td > input, td > select") && !target.dataset.busy;
    if (isOpen && document.hasFocus() && !target.hasAttribute("aria-invalid")) commit(target.parentElement);
  });

  document.addEventListener("paste", (event) => {
    const cell = document.activeElement.closest("td[data-value]");
    const text = event.clipboardData.getData("text/plain");
    if (!cell) return;
    const isBlock = /[\t\n]/.test(text.replace(/\r?\n$/, ""));
    if (!isBlock && cell.firstElementChild) return;
    event.preventDefault();
    if (!isBlock) return open(cell, text.trim());
    if (cell.firstElementChild) close(cell, cell.dataset.shown, [0, 0]);
    preview({ text, key: cell.parentElement.dataset.key, column: columnOf(cell) });
  });

  // A run must not start before the cell that was just left has been saved.
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    const isOurs = form.matches("#adding form, #pasting form");
    const refused = one("td > [aria-invalid]");
    if (!isOurs && !pending && !refused) return;
    event.preventDefault();
    if (isOurs) return form.closest("#adding") ? add(form) : preview({ text: one("#pasted").value });
    if (refused) return refused.focus();
    if (!(await saving).errors.length) form.requestSubmit(event.submitter);
  });

  prepare();
})();
