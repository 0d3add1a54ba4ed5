-- Records the settings that apply from now on.
insert into history.settings values ($revision, $settings, $version, $calculation)
