<template>
  <main style="max-width: 720px; margin: auto">
    <h1>Three</h1>
    <img src="/photos/e.jpg" alt="The first photograph" style="width: 100%" />
    <img src="/photos/a.jpg" alt="The second photograph" style="width: 100%" />
  </main>
</template>
