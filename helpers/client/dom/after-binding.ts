let waiting: (() => void)[] | undefined;

/** Puts off what needs a node's neighbours to be bound too, such as reading a group of boxes. */
export function afterBinding(task: () => void): void {
  if (waiting) waiting.push(task);
  else queueMicrotask(task);
}

/** Binds some nodes, and then does what they put off. */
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
