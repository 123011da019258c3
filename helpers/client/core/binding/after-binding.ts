let waiting: (() => void)[] | undefined;

/** Delays a task until a node's neighbours are bound too. Reading a group of checkboxes needs that. */
export function afterBinding(task: () => void): void {
  if (waiting) waiting.push(task);
  else queueMicrotask(task);
}

/** Binds some nodes, and then runs the tasks that they delayed. */
export function bindTogether(bind: () => void): void {
  const outer = waiting;
  const tasks: (() => void)[] = [];
  waiting = tasks;
  try {
    bind();
  } finally {
    waiting = outer;
  }
  for (const task of tasks) task();
}
