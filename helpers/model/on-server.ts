/**
 * Marks the parts of a type or rule that only the server reads. The build of the browser script makes it false,
 * which leaves those parts out along with whatever only they import.
 */
export const ON_SERVER = true;
