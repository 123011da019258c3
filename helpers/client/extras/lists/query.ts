import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import type { ListOptions, Paging } from "./list-type.js";

/** The page, order and filter that a list asks for. */
export class Query {
  readonly paging: Paging;
  private readonly mayHaveMore = ko.observable(false);
  private takingReply = false;

  constructor(options: ListOptions, load: () => Promise<boolean>) {
    const page = ko.observable(options.page ?? 1);
    const perPage = ko.observable(options.perPage);
    const sortedBy = ko.observable(options.sort ?? null);
    const filter = ko.observable(options.filter ?? {});
    const total = ko.observable<number | null>(null);
    const pages = ko.pureComputed(() => {
      const count = total();
      if (count === null) return Number(page()) + Number(this.mayHaveMore());
      return Math.ceil(count / (perPage() ?? count)) || 1;
    });
    const hasNext = ko.pureComputed(() => page() < pages());
    const hasPrevious = ko.pureComputed(() => page() > 1);
    const turn = (can: () => boolean, by: number) => (): Promise<boolean> => {
      if (!can()) return Promise.resolve(false);
      page(Number(page()) + by);
      return load();
    };
    const filters = new Map<string, ko.WritableComputed<unknown>>();
    this.paging = {
      ...{ page, perPage, sortedBy, filter, total, pages, hasNext, hasPrevious },
      next: turn(hasNext, 1),
      previous: turn(hasPrevious, -1),
      sortBy(field) {
        sortedBy(sortedBy() === field ? `-${field}` : field);
        return load();
      },
      direction: (field) => (sortedBy() === field ? "ascending" : sortedBy() === `-${field}` ? "descending" : null),
      filterBy(field) {
        const write = (value: unknown): void => {
          if ((value ?? "") !== (filter.peek()[field] ?? "")) filter({ ...filter.peek(), [field]: value });
        };
        if (!filters.has(field)) filters.set(field, ko.pureComputed({ read: () => filter()[field], write }));
        return filters.get(field) as ko.WritableComputed<unknown>;
      },
    };
    for (const each of [page, perPage, sortedBy, filter] as ko.Subscribable[]) {
      const changed = (): void => {
        if (this.takingReply) return;
        if (each !== page) page(1);
        void load();
      };
      // Unlike "change", this comes at once under deferred updates.
      each.subscribe(changed, null, "spectate");
    }
  }

  toData(): Data {
    const { page, perPage, sortedBy, filter } = this.paging;
    const given = Object.entries(filter.peek()).filter(([, value]) => value != null && value !== "");
    const sort = sortedBy.peek() || undefined;
    return { page: page.peek(), perPage: perPage.peek(), sort, filter: Object.fromEntries(given) };
  }

  /** Takes the figures of a reply. False if its page is past the last, and the last one must be asked for. */
  takeReply(reply: Data, count: number): boolean {
    const { page, perPage, total, pages } = this.paging;
    this.takingReply = true;
    try {
      if (reply.page != null) page(Number(reply.page));
      if (reply.perPage != null) perPage(Number(reply.perPage));
      const size = perPage() ?? Number.POSITIVE_INFINITY;
      this.mayHaveMore(count >= size);
      total(reply.total != null ? Number(reply.total) : perPage() || page() > 1 ? null : count);
      const last = total() === null ? page() - 1 : pages();
      if (count || last < 1 || page() <= last) return true;
      page(last);
      return false;
    } finally {
      this.takingReply = false;
    }
  }
}
