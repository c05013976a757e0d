const template = JSON.parse(document.getElementById("template").textContent);
const config = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
// On a touch screen a drag must scroll the page, until a tool is picked from the plot's bar.
const defaults = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};

function draw(plot) {
  const { data, layout } = JSON.parse(plot.nextElementSibling.textContent);
  return Plotly.newPlot(plot, data, { ...defaults, ...layout, template }, config);
}

// A page with a hundred alarms would freeze if it drew them all, so later plots wait to be seen.
const DRAWN_AT_ONCE = 12;
const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      watcher.unobserve(target);
      draw(target);
    }
  },
  { rootMargin: "100% 0px" },
);

(async () => {
  const plots = [...document.querySelectorAll(".plot")];
  plots.slice(DRAWN_AT_ONCE).forEach((plot) => watcher.observe(plot));
  for (const plot of plots.slice(0, DRAWN_AT_ONCE)) {
    await new Promise((resume) => setTimeout(resume));
    await draw(plot);
  }
})();
