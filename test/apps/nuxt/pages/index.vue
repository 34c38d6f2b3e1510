<template>
  <main style="max-width: 720px; margin: auto">
    <h1>One</h1>
    <img src="/photos/a.jpg" alt="The first photograph" style="width: 100%" />
    <img src="/photos/b.jpg" alt="The second photograph" style="width: 100%" />
    <NuxtLink to="/two">Next</NuxtLink>
  </main>
</template>
