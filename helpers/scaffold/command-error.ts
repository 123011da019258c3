/** Something for the person at the command line to put right. It is printed without a stack. */
export class CommandError extends Error {}
