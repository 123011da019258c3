import { formatCents, totalCents } from "./money.js";

const locale = ko.observable(document.documentElement.lang);
document.addEventListener("knockform:locale", ({ detail }) => locale(detail.locale));

function sum(lines) {
  const values = lines.map((line) => ({ quantity: line.quantity(), price: line.price() }));
  return formatCents(totalCents(values), locale());
}

class Line {
  amount = ko.pureComputed(() => sum([this]));
}

class Order {
  total = ko.pureComputed(() => sum(this.lines()));
}

ko.form.register("line", Line);
ko.form.register("order", Order);
