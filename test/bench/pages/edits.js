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

  // Idle work is held back, to be measured by itself.
  const waiting = [];
  window.requestIdleCallback = (work) => waiting.push(work);

  window.edits = {
    type: (count) =>
      repeat(count, (index) => {
        input.value = index % 2 ? "a" : "";
        input.dispatchEvent(new Event("input", { bubbles: true }));
        if (!index) input.dispatchEvent(new Event("blur"));
        return input.hasAttribute("aria-invalid") === !input.value;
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
