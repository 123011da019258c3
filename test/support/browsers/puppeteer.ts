import puppeteer from "puppeteer-core";
import { chromiumPath } from "../chromium.js";
import { findProgram } from "./system.js";

const firefoxPath = process.env.FIREFOX ?? findProgram("firefox-esr", "firefox");

async function openTab(browser, prepare?) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await prepare?.(page);
  return {
    errors,
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    clickAt: (x, y) => page.mouse.click(x, y),
    type: (text) => page.keyboard.type(text),
    press: (key) => page.keyboard.press(key),
    chooseFiles: async (selector, paths) => (await page.$(selector)).uploadFile(...paths),
    close: () => context.close(),
  };
}

function launch(options) {
  return puppeteer.launch({ timeout: 100_000, defaultViewport: { width: 1200, height: 900 }, ...options });
}

export const chromium = {
  name: "Chromium",
  missing: !chromiumPath && "Install chromium, or set CHROMIUM to its path.",
  async start({ pageCache, javaScript, proxyPort }) {
    const browser = await launch({
      executablePath: chromiumPath,
      // Over a pipe, Chromium ends with this process, however that ends.
      pipe: true,
      args: [
        // The sandbox cannot start as root, which is how containers run.
        "--no-sandbox",
        "--disable-component-update",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        `--proxy-server=127.0.0.1:${proxyPort}`,
        ...(pageCache ? [] : ["--disable-back-forward-cache"]),
      ],
    });
    return {
      openTab: () => openTab(browser, (page) => page.setJavaScriptEnabled(javaScript)),
      close: () => browser.close(),
    };
  },
};

/** Puppeteer's profile already turns off updates, telemetry and Safe Browsing. */
function offlinePreferences(proxyPort) {
  return {
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": proxyPort,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": proxyPort,
    "network.proxy.allow_hijacking_localhost": true,
    "network.proxy.no_proxies_on": "127.0.0.1",
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
    "network.dns.disabled": true,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "app.normandy.enabled": false,
    "browser.region.network.url": "",
    "dom.push.connection.enabled": false,
    "media.gmp-manager.updateEnabled": false,
  };
}

export const firefox = {
  name: "Firefox",
  missing: !firefoxPath && "Install firefox-esr, or set FIREFOX to its path.",
  async start({ pageCache, javaScript, proxyPort }) {
    const browser = await launch({
      browser: "firefox",
      executablePath: firefoxPath,
      extraPrefsFirefox: {
        ...offlinePreferences(proxyPort),
        "browser.sessionhistory.max_total_viewers": pageCache ? 8 : 0,
        // The list of earlier entries opens a while after typing, and scrolls the page from under the next click.
        "browser.formfill.enable": false,
        "javascript.enabled": javaScript,
      },
    });
    return { openTab: () => openTab(browser), close: () => browser.close() };
  },
};
