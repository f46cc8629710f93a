// What the printed report needs from the browser: its print dialog, and the address that the user reaches popdash by.
(() => {
  const { createElement: h } = React;

  const PrintButton = ({ label }) => h("button", { type: "button", className: "button primary", onClick: () => window.print() }, label);

  function FullLink({ href }) {
    const address = new URL(href, window.location.href).href;
    return h("a", { href: address, className: "full-link" }, address);
  }

  Object.assign(window.popdash, { PrintButton, FullLink });
})();
