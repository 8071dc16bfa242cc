/** The script that pages get in development. Its own URL says which build the page was made from. */
export const RELOAD_CLIENT = `(() => {
  const own = new URL(document.currentScript.src);
  let id = own.searchParams.get("since");
  let overlay;

  function showError(message) {
    overlay?.remove();
    if (!message) return;
    overlay = document.createElement("pre");
    overlay.id = "zassets-error";
    overlay.setAttribute("role", "alert");
    overlay.textContent = "The build failed.\\n\\n" + message;
    overlay.style.cssText = "all:initial;position:fixed;inset:0;z-index:2147483647;padding:32px;overflow:auto;" +
      "background:#1b1016f2;color:#ffd9de;font:15px/1.5 ui-monospace,monospace;white-space:pre-wrap";
    (document.body ?? document.documentElement).append(overlay);
  }

  // The old sheet stays until the new one has loaded, so the page never shows bare.
  function replace(link, href) {
    const next = link.cloneNode();
    next.removeAttribute("integrity");
    next.href = href;
    next.onload = next.onerror = () => link.remove();
    link.dataset.zassetsOld = "";
    link.after(next);
  }

  function swap(sheets) {
    const imports = (sheet) => !sheet.href && [...sheet.cssRules].some((rule) => rule.href);
    if ([...document.styleSheets].some(imports)) return false;
    for (const link of document.querySelectorAll("link[rel~=stylesheet][href]:not([data-zassets-old])")) {
      const url = new URL(link.href);
      const sheet = sheets.find(({ oldName }) => url.pathname.endsWith("/" + oldName));
      if (sheet) url.pathname = url.pathname.slice(0, -sheet.oldName.length) + sheet.newName;
      else if (sheets.some(({ path }) => url.pathname.endsWith("/" + path))) url.searchParams.set("zassets", id);
      else continue;
      replace(link, url.href);
    }
    return true;
  }

  new EventSource(new URL("events", own)).onmessage = ({ data }) => {
    const state = JSON.parse(data);
    showError(state.error);
    if (state.id === id) return;
    const canSwap = state.previous === id && state.sheets;
    id = state.id;
    if (!canSwap || !swap(state.sheets)) location.reload();
  };
})();
`;
