// The time from navigation until the form is bound and a frame of it has been drawn.
window.ready = new Promise((resolve) => {
  const drawn = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
  document.addEventListener("knockform:bound", drawn);
  document.addEventListener("bound", drawn);
});
