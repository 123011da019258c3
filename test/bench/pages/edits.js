// Edits as a visitor makes them. Each gives true if the page did what was asked.
{
  const form = document.querySelector("form");
  const { lines } = ko.form(form);
  const rows = [...form.querySelectorAll(".kf-row")];
  const [input, add] = [form.querySelector("input[type=text]"), form.querySelector("[value='add:lines']")];
  const repeat = (count, edit) => Array.from({ length: count }, (_, index) => edit(index)).every(Boolean);
  const pressing = (button, change) => {
    const before = lines().length;
    button.click();
    return lines().length === before + change;
  };
  const typing = (control, count) =>
    repeat(count, (index) => {
      control.value = index % 2 ? "a" : "";
      control.dispatchEvent(new Event("input", { bubbles: true }));
      if (!index) control.dispatchEvent(new Event("blur"));
      return control.hasAttribute("aria-invalid") === !control.value;
    });
  const box = form.querySelector("input[type=checkbox]");
  const noteIn = (row) => row.querySelector("[data-field=note] input");

  // Idle work is held back, to be measured by itself.
  const waiting = [];
  window.requestIdleCallback = (work) => waiting.push(work);

  window.edits = {
    type: (count) => typing(input, count),
    typeNote: (count) => typing(noteIn(rows[0]), count),
    flip: (count) =>
      repeat(count, () => {
        box.click();
        return [rows[0], rows.at(-1)].every((row) => !noteIn(row).closest("[hidden]") === box.checked);
      }),
    add: (count) => repeat(count, () => pressing(add, 1)),
    move: (count) =>
      repeat(count, (index) => {
        rows[0].querySelector(index % 2 ? "[value^=up]" : "[value^=down]").click();
        return rows[0].nextElementSibling === rows[index % 2 ? 1 : 2];
      }),
    remove: (count) => repeat(count, () => pressing(rows.shift().querySelector("[value^=remove]"), -1)),
    idle() {
      while (waiting.length) waiting.shift()({ timeRemaining: () => 50 });
      return true;
    },
    churn(count) {
      for (let index = 0; index < count; index++) lines.push({ name: `Line ${index}` });
      const added = form.querySelectorAll(".kf-row").length;
      lines.removeAll();
      return this.idle() && added === count && !form.querySelector(".kf-row");
    },
  };
}
