const [zoom, details, view, names, plot] =
  ["zoom", "details", "view", "names", "plot"].map(id => document.getElementById(id));
const ticks = [...plot.querySelectorAll("[data-width]")];
const bars = [...plot.querySelectorAll("p")];

// Widens the plot, and keeps in place the time that is `anchor` pixels from its visible left edge.
function resize(anchor) {
  const room = view.clientWidth - names.offsetWidth - 80;
  const before = parseFloat(getComputedStyle(plot).width);
  const place = (view.scrollLeft + (anchor ?? room / 2)) / before;
  const width = Math.max(room, ticks[0].dataset.width) * 2 ** zoom.value;
  plot.style.width = width + "px";
  const fitting = ticks.findLast(set => set.dataset.width <= width);
  ticks.forEach(set => set.hidden = set !== fitting);
  view.scrollLeft = place * width - (anchor ?? room / 2);
}

zoom.oninput = onresize = () => resize();
view.addEventListener("wheel", event => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoom.value = +zoom.value - Math.sign(event.deltaY) / 4;
  resize(event.clientX - names.offsetWidth);
}, { passive: false });

// Pointing at a bar brings out all that share its label.
plot.onmouseover = plot.onmouseleave = ({ target }) => {
  const label = target.dataset.label;
  if (label) details.textContent = target.title;
  plot.classList.toggle("pointing", label !== undefined);
  bars.forEach(bar => bar.classList.toggle("same", bar.dataset.label === label));
};
resize(0);
