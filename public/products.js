const element = document.getElementById("products");
const { url, page } = element.dataset;

const products = ko.form.list(url, { page: Number(page), warnOnLeave: true });

// A disabled button loses the focus, so one with nothing to do is only marked as disabled.
ko.bindingHandlers.action = {
  init(button, action, bindings) {
    const isPossible = () => ko.unwrap(bindings.get("possible"));
    button.addEventListener("click", () => isPossible() && action()());
  },
  update: (button, _action, bindings) => button.setAttribute("aria-disabled", !ko.unwrap(bindings.get("possible"))),
};

/** The pressed button goes with its row, so the focus moves to that of a neighbour. */
function remove(product, event) {
  const row = event.target.closest("tr");
  const neighbour = row.nextElementSibling ?? row.previousElementSibling;
  (neighbour?.querySelector(".remove") ?? element.querySelector(".add")).focus();
  products.remove(product);
}

/** The buttons of a clash go once it is settled, so the focus moves to its row. */
function settle(choose, _clash, event) {
  event.target.closest("tr").querySelector("input").focus();
  choose();
}

ko.form.applyBindings({ url, products, remove, settle }, element);
