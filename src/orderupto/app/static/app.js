// The choice of page. The address is #/PAGE, and Explore adds its settings to that.

import "./advise.js";
import { readAddress } from "./explore.js";
import { all, kept, part } from "./forms.js";
import "./plan.js";

function showPage() {
  const links = all("header nav a");
  const pageOf = (hash) => hash.slice(2).split("?")[0];
  const link = links.find((each) => pageOf(each.hash) === pageOf(location.hash)) ?? links[0];
  const page = pageOf(link.hash);
  for (const each of links) each.ariaCurrent = each === link ? "page" : null;
  for (const section of all("[data-page]")) section.hidden = section.dataset.page !== page;
  document.title = `${link.textContent} · orderupto`;
  if (Shiny.shinyapp?.isConnected()) Shiny.setInputValue("page", page);
}

const isExplore = () => location.hash.startsWith("#/explore");

document.documentElement.lang = "en";
readAddress(isExplore() ? location.hash : (kept("explore") ?? ""));
showPage();
addEventListener("hashchange", ({ newURL }) => {
  if (isExplore()) readAddress(new URL(newURL).hash);
  showPage();
});
$(document).on("shiny:sessioninitialized", showPage);
$(document).on("shiny:disconnected", () => (part("stopped").hidden = false));
