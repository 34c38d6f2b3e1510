<mri-img src="/img/btc.png" alt="Bitcoin" width="128"></mri-img>
<a href="/next/">Next</a>
