<template>
  <main style="max-width: 720px; margin: auto">
    <h1>Two</h1>
    <img src="/photos/c.jpg" alt="The first photograph" style="width: 100%" />
    <img src="/photos/d.jpg" alt="The second photograph" style="width: 100%" />
    <NuxtLink to="/three">Next</NuxtLink>
  </main>
</template>
