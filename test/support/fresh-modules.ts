import { vi } from "vitest";

// Types, rules and translations are registered in our modules, and one file's must not reach the next.
vi.resetModules();
