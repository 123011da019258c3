const element = document.getElementById("products");
const { url, page } = element.dataset;

const products = ko.form.list(url, { page: Number(page), warnOnLeave: true });

ko.form.applyBindings({ url, products, remove: (product) => products.remove(product) }, element);
