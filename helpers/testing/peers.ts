/** Loads a package that only tests need, and says how to get it if it is not there. */
export async function peer<Module>(name: string): Promise<Module> {
  try {
    const loaded = await import(name);
    return loaded.default ?? loaded;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!code?.endsWith("MODULE_NOT_FOUND") || !message.includes(`'${name}'`)) throw cause;
    const packages = name === "esbuild" ? name : "jsdom@29 supertest";
    throw new Error(`knockform/testing needs ${name}. Run: npm install --save-dev ${packages}`, { cause });
  }
}
